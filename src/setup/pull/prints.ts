// Tells whether a file is still as a pull wrote it. Only one whose size or time has changed is read for that.
import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";

export interface Print {
  readonly stamp: string;
  readonly digest: string;
}

export async function printOf(path: string, known?: Print): Promise<Print> {
  const { size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
  const stamp = `${size} ${mtimeNs} ${ctimeNs}`;
  if (known?.stamp === stamp) return known;
  const hash = createHash("sha256");
  for await (const bytes of createReadStream(path)) hash.update(bytes);
  return { stamp, digest: hash.digest("hex").slice(0, 24) };
}
