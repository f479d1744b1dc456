export const adoptCodes = {} as const;
