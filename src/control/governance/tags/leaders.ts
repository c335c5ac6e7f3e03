// Finds the first key that another is like, without comparing it with each of thousands.
import { isSlip, shareWords } from "./keys.js";

export interface Spelling {
  readonly key: string;
  readonly plain: string;
  readonly words: readonly string[];
}

/** A slip is at most two edits, so of any three pieces of a key it leaves one whole. */
const PIECES = 3;
const PIECE_LENGTHS = [1, 2, 3, 4];

/** Places among the leaders, in order. */
type Places = readonly number[];

const sizeOf = (lists: readonly Places[]): number => lists.reduce((sum, { length }) => sum + length, 0);

function note(index: Map<string, number[]>, entry: string, place: number): void {
  const places = index.get(entry);
  if (!places) index.set(entry, [place]);
  else if (places.at(-1) !== place) places.push(place);
}

export class Leaders {
  private readonly all: Spelling[] = [];
  private readonly byPiece = new Map<string, number[]>();
  /** By the number of a key's words, and one of them. */
  private readonly byWord = new Map<string, number[]>();

  add(leader: Spelling): void {
    const { plain, words } = leader;
    const place = this.all.push(leader) - 1;
    if (plain.length <= PIECES) note(this.byPiece, "", place);
    for (let start = 0; start < plain.length; start++)
      for (const length of PIECE_LENGTHS) note(this.byPiece, plain.slice(start, start + length), place);
    for (const word of words) note(this.byWord, `${words.length} ${word}`, place);
  }

  /** A slip comes before shared words. */
  firstLike({ plain, words }: Spelling): Spelling | undefined {
    return (
      this.first(this.withRarestPieces(plain), (leader) => isSlip(plain, leader.plain)) ??
      this.first(this.withRarestWords(words), (leader) => shareWords(words, leader.words))
    );
  }

  private first(lists: readonly Places[], isLike: (leader: Spelling) => boolean): Spelling | undefined {
    const firsts = lists.flatMap(
      (places) => places.find((place) => isLike(this.all[place] as Spelling)) ?? [],
    );
    return this.all[Math.min(...firsts)];
  }

  /** The leaders that hold any of three separate pieces, chosen so that they are few. */
  private withRarestPieces(plain: string): Places[] {
    if (plain.length < PIECES) return [this.byPiece.get("") ?? []];
    // By the number of pieces, the best choice within the first so many letters.
    let best: (Places[] | undefined)[] = Array.from({ length: plain.length + 1 }, () => []);
    for (let count = 0; count < PIECES; count++) {
      const next: typeof best = [undefined];
      for (let end = 1; end <= plain.length; end++) {
        let chosen = next[end - 1];
        for (const length of PIECE_LENGTHS) {
          const before = best[end - length];
          if (!before) continue;
          const places = this.byPiece.get(plain.slice(end - length, end)) ?? [];
          if (!chosen || sizeOf(before) + places.length < sizeOf(chosen)) chosen = [...before, places];
        }
        next.push(chosen);
      }
      best = next;
    }
    return best.at(-1) ?? [];
  }

  /** Two keys must share a third of their words taken together, so the commonest need not be looked up. */
  private withRarestWords(words: readonly string[]): Places[] {
    const lists: Places[] = [];
    for (let count = Math.ceil(words.length / 2); count <= 2 * words.length; count++) {
      const shared = Math.ceil((words.length + count) / 3);
      const each = words.map((word) => this.byWord.get(`${count} ${word}`) ?? []);
      lists.push(...each.sort((a, b) => a.length - b.length).slice(0, words.length - shared + 1));
    }
    return lists;
  }
}
