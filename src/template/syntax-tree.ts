/** The part of Handlebars' syntax tree that pomgen reads. Each `column` holds an offset: see `syntax.ts`. */
export interface Located {
  readonly loc: { readonly start: { readonly column: number }; readonly end: { readonly column: number } };
}

export interface Invocation extends Located {
  readonly params: readonly Argument[];
  readonly hash?: { readonly pairs: readonly (Located & { key: string; value: Argument })[] };
}

export type Argument =
  | (Located & { type: "PathExpression"; data: boolean; depth: number; parts: string[]; original: string })
  | (Invocation & { type: "SubExpression"; path: Argument })
  | (Located & { type: "StringLiteral"; value: string });

export interface Program {
  readonly body: readonly Statement[];
  readonly blockParams?: readonly string[];
}

export interface Mustache extends Invocation {
  readonly type: "MustacheStatement";
  readonly path: Argument;
  readonly escaped: boolean;
}

export interface Block extends Invocation {
  readonly type: "BlockStatement" | "DecoratorBlock";
  readonly path: Argument;
  readonly program?: Program;
  readonly inverse?: Program;
}

export interface PartialCall extends Invocation {
  readonly type: "PartialStatement" | "PartialBlockStatement";
  readonly name: Argument;
  readonly indent?: string;
  readonly program?: Program;
}

export type Statement =
  | (Located & { type: "ContentStatement"; original: string; value: string })
  | (Located & { type: "CommentStatement" | "Decorator" })
  | Mustache
  | Block
  | PartialCall;
