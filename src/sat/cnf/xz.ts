import { once, spawn } from "../../host/processes.js";
import { InputError } from "../../support/errors.js";

/** Unpacks through the program `xz`, since Node has no decoder for it. */
export async function* unxzPieces(
  packed: AsyncIterable<Uint8Array>,
  name: string,
): AsyncGenerator<Uint8Array> {
  const child = spawn("xz", ["--decompress", "--stdout"], { stdio: ["pipe", "pipe", "ignore"] });
  await once(child, "spawn").catch(() => {
    throw new InputError(
      `${name}: reading xz needs the program xz on the PATH; or unpack it first`,
    );
  });
  const closed = once(child, "close");
  let readFailure: unknown;
  const feed = async (): Promise<void> => {
    for await (const piece of packed) {
      // A write fails once xz has given up, and its exit code reports that.
      if (await new Promise((written) => child.stdin.write(piece, written))) return;
    }
  };
  child.stdin.on("error", () => {});
  feed()
    .catch((error) => {
      readFailure = error;
    })
    .finally(() => child.stdin.end());
  try {
    yield* child.stdout;
    const [code] = await closed;
    if (readFailure) throw readFailure;
    if (code !== 0) throw new InputError(`${name}: the xz data is damaged or cut short`);
  } finally {
    child.kill();
  }
}
