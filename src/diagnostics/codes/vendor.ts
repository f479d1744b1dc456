export const vendorCodes = {
  "no-vendor": "There is no vendor repository.",
  "invalid-vendor": "The vendor repository's own records cannot be read, or an update of it was cut short.",
  "vendor-changed": "A file in the vendor repository differs from its recorded SHA-256.",
  "vendor-missing": "A file that the vendor repository lists is not there.",
  "vendor-unlisted": "The vendor repository holds a file that it does not list.",
  "vendor-hidden": "A mirror in Maven's settings hides the vendor repository.",
} as const;
