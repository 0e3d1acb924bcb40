export { search as job } from "./search.js";
