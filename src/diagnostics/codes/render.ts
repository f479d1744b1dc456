export const renderCodes = {
  "limit-exceeded": "An input or an output is larger or deeper than pomgen allows.",
} as const;
