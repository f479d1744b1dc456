/** How a template reads a key. */
export const tagFor = (key: string): string =>
  /^[A-Za-z_][\w-]*(\.[\w-]+)*$/.test(key) ? `{{${key}}}` : `{{prop ${JSON.stringify(key)}}}`;
