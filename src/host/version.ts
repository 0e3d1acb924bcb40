import { version } from "#built/embedded/version.js";

export const packageVersion = (): string => version;
