export { loadWorkspace as openWorkspace } from "../workspace/load.js";
