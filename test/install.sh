#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from the last commit, and uses each as a user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

try() {
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --prefer-offline --no-audit --no-fund --loglevel=error "$2"
  npx --no-install chargeback demo >demo.txt
  grep 'Against the bill: 0 differences' demo.txt
  npx --no-install chargeback verify --config chargeback-demo/chargeback.yml >/dev/null
  cmp chargeback-demo/.chargeback.schema.json node_modules/warehouse-chargeback/chargeback.schema.json
  cat >use.ts <<'TS'
import { type StatusResult, status } from "warehouse-chargeback";
const result: StatusResult = await status({ config: "chargeback-demo/chargeback.yml" });
if (result.row_count === 0) throw new Error("The library sees no rows");
TS
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --skipLibCheck use.ts
  node use.js
  echo "Installed from $1: the command and the typed library work."
}

(cd "$root" && npm pack --loglevel=error --pack-destination "$work" >/dev/null)
try tarball "$work"/warehouse-chargeback-*.tgz
try git "git+file://$root#$(git -C "$root" rev-parse HEAD)"
