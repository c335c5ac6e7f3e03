// The dimensions that one store has, by the names that people give them.
import { InputError } from "../../base/errors.js";
import { DEFAULT_ENTITY_NAME, entityName } from "../../base/names/entity.js";
import { nearest } from "../../base/names/nearest.js";
import { raw, sql, table } from "../../base/sql/sql.js";
import { type DayRange, overlap } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Session } from "../../data/session.js";
import { type Book, isSameBook, periodsOf, readShelf, type Shelf } from "../../data/store/matching/book.js";
import { type KnownEntities, knownEntities } from "../payers/directory/known.js";
import type { Dimension } from "./dimension.js";
import { entityDimension, ruleDimension } from "./payers.js";
import { SPANS, timeDimension } from "./time.js";
import {
  type Names,
  PRODUCT,
  RESOURCE,
  type TagKind,
  tagDimension,
  userDimension,
  WORKLOAD,
  workspaceDimension,
} from "./usage.js";

const BUILT_IN = ["user", "workspace", "product", "resource", "workload", "rule", ...SPANS.keys()];
/** An entity name that is also one of these is written entity:NAME. */
const TAKEN = new Set([...BUILT_IN, "narrowed_by", "cost", "previous_cost", "change", "currency_code"]);

export const nameOfEntity = (entity: string): string => (TAKEN.has(entity) ? `entity:${entity}` : entity);

export function tagNamed(text: string): { kind: TagKind; key: string } | undefined {
  const [, query, key] = /^\s*(query[ _-])?tag:\s*(.*\S)/i.exec(text) ?? [];
  return key ? { kind: query ? "query_tag" : "tag", key } : undefined;
}

/** It reads each list of names once, and only if it is needed. */
export class Catalogue {
  private known?: KnownEntities;
  private readonly lists = new Map<string, Names>();

  private constructor(
    readonly engine: Engine,
    readonly shelf: Shelf,
    /** The days that are asked about. */
    readonly range: DayRange,
  ) {}

  static async open({ engine, settings, placeOf, warn }: Session, range: DayRange): Promise<Catalogue> {
    const shelf = await readShelf(engine);
    // Without a settings file nobody has said what the rules should be.
    if (placeOf && !isSameBook(shelf.current, { ...shelf.current, rules: settings.rules }))
      warn(
        'The rules in the settings differ from the stored ones, which these figures follow. "chargeback rules check" shows what would move, and "chargeback run" applies them.',
      );
    return new Catalogue(engine, shelf, range);
  }

  get books(): Book[] {
    return [...this.shelf.kept, this.shelf.current];
  }

  /** Those that the days asked about go by, oldest first. */
  get booksInForce(): Book[] {
    return periodsOf(this.shelf).flatMap((period) => overlap(period, this.range).map(() => period.book));
  }

  /** The levels of the tree on the last day asked about, from the top. */
  get levels(): readonly string[] {
    return this.booksInForce.at(-1)?.tree.levels ?? [];
  }

  private async entities(): Promise<KnownEntities> {
    this.known ??= await knownEntities(this.engine);
    return this.known;
  }

  /** The levels of the tree, then department, then the others. */
  async entityNames(): Promise<string[]> {
    const names = [...(await this.entities()).keys()];
    return [...new Set([...this.levels, ...names.filter((name) => name === DEFAULT_ENTITY_NAME), ...names])];
  }

  async entity(entity: string): Promise<Dimension> {
    const values = (await this.entities()).get(entity) ?? [];
    return entityDimension({
      name: nameOfEntity(entity),
      entity,
      values,
      books: this.books,
      day: this.range.to,
    });
  }

  private async names(relation: string, id: string, name: string): Promise<Names> {
    const list =
      this.lists.get(relation) ??
      new Map(
        (await this.engine.query(sql`SELECT ${raw(id)}, ${raw(name)} FROM ${table(relation)}`)).map((row) => [
          row[id],
          row[name],
        ]),
      );
    this.lists.set(relation, list);
    return list;
  }

  /** `rule` is that of the first entity name among `beside`, else of the store's first. */
  async find(text: string, beside: readonly string[] = []): Promise<Dimension | undefined> {
    const tag = tagNamed(text);
    if (tag) return tagDimension(tag.kind, tag.key);
    const name = entityName(text);
    if (SPANS.has(name)) return timeDimension(name);
    if (name === "product") return PRODUCT;
    if (name === "resource") return RESOURCE;
    if (name === "workload") return WORKLOAD;
    if (name === "user")
      return userDimension(await this.names("user_display_name", "user_name", "display_name"));
    if (name === "workspace")
      return workspaceDimension(await this.names("workspace", "workspace_id", "workspace_name"));
    const entities = await this.entityNames();
    const entityIn = (given: string): string | undefined =>
      entities.find((one) => [nameOfEntity(one), `entity:${one}`].includes(entityName(given)));
    if (name === "rule")
      return ruleDimension(
        name,
        beside.map(entityIn).find(Boolean) ?? entities[0] ?? DEFAULT_ENTITY_NAME,
        this.books,
      );
    const entity = entityIn(text);
    return entity === undefined ? undefined : this.entity(entity);
  }

  /** `where` names the flag that the text came from. */
  async dimension(text: string, where: string, beside: readonly string[] = []): Promise<Dimension> {
    const found = await this.find(text, beside);
    if (found) return found;
    const all = [...(await this.entityNames()).map(nameOfEntity), ...BUILT_IN, "tag:KEY", "query_tag:KEY"];
    throw new InputError(
      `${where}: there is no dimension "${text}". The nearest is ${nearest(text, all)}. This store has: ${all.join(", ")}.`,
    );
  }
}
