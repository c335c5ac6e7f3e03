// A few bytes of a workbook can stand for millions of cells, so all its parts draw on one allowance.
import { InputError } from "../../errors.js";
import { MB, tooLarge } from "../bytes.js";
import { CELL_LIMIT } from "../grid.js";

const UNPACKED_LIMIT = 250 * MB;

/** Each is taken before the memory for it is. */
export class Allowance {
  private readonly used = { bytes: 0, text: 0, cells: 0 };

  constructor(private readonly path: string) {}

  bytes(count: number): void {
    this.used.bytes += count;
    if (this.used.bytes > UNPACKED_LIMIT) throw tooLarge(this.path, UNPACKED_LIMIT);
  }

  /** Counted in every cell that shows it, though the file holds it once. */
  text(text: string): string {
    this.used.text += text.length;
    if (this.used.text > UNPACKED_LIMIT) throw tooLarge(this.path, UNPACKED_LIMIT);
    return text;
  }

  cells(count: number): void {
    this.used.cells += count;
    if (this.used.cells <= CELL_LIMIT) return;
    throw new InputError(
      `${this.path} spans more than 20 million cells in all. Delete the unused worksheets, columns and merged cells, or save the table as CSV.`,
    );
  }
}
