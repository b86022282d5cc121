/** An error whose message is meant for the user, with the next step in `fix`. */
export class InterlockError extends Error {
  override readonly name: string = 'InterlockError';
  readonly fix?: string;

  constructor(message: string, options: { readonly fix?: string; readonly cause?: unknown } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.fix = options.fix;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
