// Preloaded into the command. Kills it during or after the statement numbered KILL_DURING or KILL_AFTER.
// Otherwise it lists the statements that changed the store's files: a kill at another leaves nothing new behind.
import { statSync } from "node:fs";
import { DuckDBConnection } from "@duckdb/node-api";

const { KILL_DURING, KILL_AFTER } = process.env;
// Each commit adds to the log, and a checkpoint empties it.
const sizes = () =>
  ["", ".wal"].map((end) => statSync(`chargeback.duckdb${end}`, { throwIfNoEntry: false })?.size ?? 0).join();
const die = () => process.kill(process.pid, "SIGKILL");
const { run } = DuckDBConnection.prototype;
const writes = [];
let count = 0;

DuckDBConnection.prototype.run = async function (...args) {
  const [number, before] = [++count, sizes()];
  const running = run.apply(this, args);
  if (number === Number(KILL_DURING)) setImmediate(die);
  const result = await running;
  if (number === Number(KILL_DURING ?? KILL_AFTER)) die();
  if (sizes() !== before) writes.push(number);
  return result;
};

process.on("exit", () => process.stderr.write(`writes ${writes}\n`));
