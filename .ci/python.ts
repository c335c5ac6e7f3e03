// Installs Python 3.12 under .cache/python, unless the suites that need it can find one.
import { findPython, installPython } from "../test/focus/python.js";

if (!findPython()) installPython();
const python = findPython();
if (!python) throw new Error("Python 3.12 was installed under .cache/python, but does not run.");
console.log(python);
