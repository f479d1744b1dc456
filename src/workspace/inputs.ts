/** A file as loading read it. */
export interface InputFile {
  /** Relative to the workspace, with `/`; starts with `../` for a file outside it. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** It was fetched and cannot be edited. `path` then only names its source. */
  readonly remote?: boolean;
  /** All that was fetched for it, such as the jar around it, with the path that this has in a vendor repository. */
  readonly original?: InputFile;
}

/** Everything that values come from, read but not yet parsed. Folders are relative; the root is `""`. */
export interface PropertyInputs {
  /** The files of config `properties`, then those of `--properties`. Later wins. */
  readonly shared: readonly InputFile[];
  /** `versions.properties` by folder, for folders below the root. */
  readonly overrides: ReadonlyMap<string, InputFile>;
  /** `versions-<profile>.properties` by folder, the root included. */
  readonly profile: ReadonlyMap<string, InputFile>;
  /** `-D`, in the order given. */
  readonly defines: ReadonlyMap<string, string>;
  /** `.env`, `.env.<profile>` and `--dotenv`. Later wins. */
  readonly dotenv: readonly InputFile[];
  readonly processEnv: Readonly<Record<string, string | undefined>>;
}
