import { pomCodes } from "./codes/pom.js";
import { propertyCodes } from "./codes/properties.js";
import { renderCodes } from "./codes/render.js";

/** Every diagnostic code with its meaning. A released code keeps its name. */
export const codes = { ...renderCodes, ...propertyCodes, ...pomCodes } as const;

export type Code = keyof typeof codes;
