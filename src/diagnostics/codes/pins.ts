export const pinsCodes = {} as const;
