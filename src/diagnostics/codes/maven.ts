export const mavenCodes = {
  "no-maven": "Maven is not installed, or cannot be started.",
  "no-jdk": "Maven found no Java, or a Java without a compiler.",
} as const;
