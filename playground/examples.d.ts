declare module "playground:examples" {
  /** The text of each file in `instances/`, by name. The build fills it in. */
  export const examples: Readonly<Record<string, string>>;
}
