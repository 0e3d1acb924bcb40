// The library's messages name the command's flags. Here they name the page's controls instead.

const CONTROLS: Readonly<Record<string, string>> = {
  "--target": "Label",
  "--objective": "Goal",
  "--max-depth": "Depth, at most",
  "--max-splits": "Splits, at most",
  "--split-penalty": "Cost of a split",
  "--min-leaf": "Rows a leaf, at least",
  "--conflicts majority": "Equal rows take their majority",
  "--engine": "Engine",
  "--encoding": "Encoding",
  "--solver": "Solver",
  "--time-limit": "Seconds, at most",
  "--header": "First row",
  "--separator": "Separator",
  "--charset": "Character set",
  "--missing": "Marks of a missing value",
  "--drop-unlabelled": "Leave out rows with no label",
  "--ignore": "Read as: left out",
  "--categorical": "Read as: categories",
  "--numeric": "Read as: numbers",
  "--date": "Read as: dates",
};

/** Quoted text is the user's own, and is matched only to be passed over. */
const FLAG = new RegExp(
  `"(?:[^"\\\\]|\\\\.)*"|(?:${Object.keys(CONTROLS).join("|")})(?![\\w-])`,
  "g",
);

export const forThePage = (message: string): string =>
  message.replace(FLAG, (found) => (found.startsWith('"') ? found : `“${CONTROLS[found]}”`));
