export const vendorCodes = {} as const;
