export const editCodes = {} as const;
