export const mavenCodes = {} as const;
