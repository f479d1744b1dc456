export const propertyCodes = {
  "missing-property": "A template or a value uses a key that nothing defines.",
  "property-cycle": "Values refer to each other in a circle.",
} as const;
