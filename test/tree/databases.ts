// Runs exported SQL in real databases. A job is { code, rows, type? }, and its result is the labels,
// or null after an error. Servers live in a scratch folder, on loopback, until the test ends.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { scratchFolder } from "../support/cli.js";

// Debian keeps the servers off a user's PATH.
const POSTGRES = "/usr/lib/postgresql";
const versions = existsSync(POSTGRES) ? readdirSync(POSTGRES) : [];
process.env.PATH = [
  ...versions.map((version) => join(POSTGRES, version, "bin")),
  process.env.PATH,
  "/usr/sbin",
].join(delimiter);

/** Without the user's settings, which could name another server. */
const env = { PATH: process.env.PATH, LC_ALL: "C.UTF-8", TZ: "America/New_York" };
const hex = (text) => Buffer.from(text).toString("hex");

function runner(client, flags, { quote, text, toHex, looseType }) {
  const value = (cell, type) => {
    if (cell === null) return "NULL";
    if (typeof cell === "string")
      return type === "TEXT" || type === "" ? text(hex(cell)) : `'${cell}'`;
    return type === "TEXT" ? `'${cell}'` : String(cell);
  };
  const statements = ({ code, rows, type }) => {
    const names = Object.keys(rows[0]);
    const typeOf = (name) => {
      const [only, other] = new Set(rows.map((row) => typeof row[name]));
      return (
        type ??
        looseType ??
        ((!other && { number: "DOUBLE PRECISION", boolean: "BOOLEAN" }[only]) || "TEXT")
      );
    };
    const types = names.map(typeOf);
    const columns = names.map(
      (name, at) => `${quote}${name.replaceAll(quote, quote + quote)}${quote} ${types[at]}`,
    );
    const values = rows.map((row) => `(${names.map((name, at) => value(row[name], types[at]))})`);
    return `SELECT 'job';
CREATE TEMPORARY TABLE data (${columns});
INSERT INTO data VALUES ${values};
SELECT ${toHex("prediction")} FROM (${code.trimEnd().slice(0, -1)}) AS predicted;
DROP TABLE data;
`;
  };
  return (jobs) => {
    const input = jobs.map(statements).join("");
    const { stdout, stderr } = spawnSync(client, flags, {
      input,
      env,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    // The query's own refusals name the column; anything else is a fault in the SQL.
    const faults = stderr
      .split("\n")
      .filter(
        (line) => /^(\w+ )?error/i.test(line) && !/in column|out of range in 'exp/.test(line),
      );
    if (faults.length > 0) throw new Error(faults.slice(0, 5).join("\n"));
    return stdout
      .split("job\n")
      .slice(1)
      .map((lines) =>
        lines === ""
          ? null
          : lines
              .trimEnd()
              .split("\n")
              .map((line) => Buffer.from(line, "hex").toString()),
      );
  };
}

export const runSqlite = runner("sqlite3", [":memory:"], {
  quote: '"',
  text: (digits) => `CAST(X'${digits}' AS TEXT)`,
  toHex: (value) =>
    `HEX(CASE TYPEOF(${value}) WHEN 'real' THEN PRINTF('%.16g', ${value}) ELSE ${value} END)`,
  looseType: "",
});

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((done) => server.close(done));
  return String(port);
}

/** A folder and the user to run in it. Neither server runs as root. */
function serverHome() {
  const cwd = scratchFolder();
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  if (user.uid) chownSync(cwd, user.uid, user.gid);
  return { cwd, env, ...user };
}

/** Resolves when the server's own log says that it listens, so no client can reach another. */
async function serve(program, flags, home, ready, stopSignal) {
  const server = spawn(program, flags, { ...home, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(server, "exit");
  let log = "";
  server.stderr.on("data", (text) => {
    log += text.toString().slice(0, 20_000 - log.length);
  });
  onTestFinished(async () => {
    server.kill(stopSignal);
    await ended;
  });
  while (!log.includes(ready)) {
    if (server.exitCode !== null) throw new Error(`${program} did not start:\n${log}`);
    await setTimeout(50);
  }
}

export async function startPostgres() {
  const [home, port] = [serverHome(), await freePort()];
  execFileSync(
    "initdb",
    ["-D", "db", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync"],
    home,
  );
  const settings = [
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    "fsync=off",
    "log_min_messages=log",
  ];
  const flags = ["-D", "db", "-p", port, ...settings.flatMap((setting) => ["-c", setting])];
  await serve("postgres", flags, home, "ready to accept connections", "SIGINT");
  return runner("psql", ["-XAtq", "-h", "127.0.0.1", "-p", port, "-U", "test", "postgres"], {
    quote: '"',
    text: (digits) => `CONVERT_FROM(DECODE('${digits}', 'hex'), 'UTF8')`,
    toHex: (value) => `ENCODE(CONVERT_TO(CAST(${value} AS text), 'UTF8'), 'hex')`,
  });
}

export async function startMariadb() {
  const [home, port] = [serverHome(), await freePort()];
  const flags = [
    ...["--no-defaults", "--skip-grant-tables", "--skip-innodb", "--default-storage-engine=MyISAM"],
    ...[
      `--datadir=${home.cwd}`,
      `--socket=${home.cwd}/socket`,
      "--bind-address=127.0.0.1",
      `--port=${port}`,
    ],
    "--character-set-server=utf8mb4",
  ];
  await serve("mariadbd", flags, home, "ready for connections", "SIGTERM");
  const connection = [
    "--no-defaults",
    "--protocol=tcp",
    "-h",
    "127.0.0.1",
    "-P",
    port,
    "--default-character-set=utf8mb4",
  ];
  execFileSync("mariadb", [...connection, "-e", "CREATE DATABASE trees"], { env });
  return runner("mariadb", [...connection, "--force", "--binary-mode", "-NB", "trees"], {
    quote: "`",
    text: (digits) => `_utf8mb4 X'${digits}'`,
    toHex: (value) => `HEX(CAST(${value} AS CHAR))`,
  });
}
