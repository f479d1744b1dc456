export const gitCodes = {} as const;
