// The package brings no types. This is the part that is used.
declare module "saxen" {
  export class Parser {
    on(
      event: "openTag",
      hook: (name: string, attributes: () => Record<string, string> | false) => void,
    ): this;
    on(event: "closeTag" | "text" | "cdata", hook: (text: string) => void): this;
    write(xml: string): this;
    end(): unknown;
  }
}
