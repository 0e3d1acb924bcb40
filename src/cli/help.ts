import { type Command, Help, type Option } from "commander";
import { flagOf } from "../support/option-table.js";

/** Opens a long help with examples and the flags that most people need. Call it last. */
export function openHelpWith(
  command: Command,
  examples: readonly string[],
  commonKeys: readonly string[],
): void {
  const summary = command.description();
  const lines = examples.map((example) => `  treesat ${command.name()} ${example}`);
  command.summary(summary).description(`${summary}\n\nExamples:\n${lines.join("\n")}`);
  const common = commonKeys.flatMap(
    (key) =>
      command.options.find(({ long }) => long === flagOf(key))?.helpGroup("Most used:") ?? [],
  );
  // Groups appear in the order of their first flags.
  const commonFirst = <Item>(items: Item[]): Item[] => [
    ...common.flatMap((option) => items.find((item) => item === option) ?? []),
    ...items.filter((item) => !common.includes(item as Option)),
  ];
  const plain = new Help();
  command.configureHelp({
    groupItems: (all, visible, groupOf) =>
      plain.groupItems(commonFirst(all), commonFirst(visible), groupOf),
  });
}
