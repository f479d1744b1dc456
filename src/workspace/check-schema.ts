import * as v from "valibot";

export const checkSchema = v.strictObject({});
