/** Both start at 1, and columns count code points. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Location extends Position {
  readonly path: string;
  /** The text of the line. */
  readonly text?: string;
  readonly unsure?: boolean;
}

/** A place that may need a person's eye. */
export interface Warning {
  readonly message: string;
  readonly location?: Location;
}
