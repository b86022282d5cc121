/** The SDK has no timeout of its own, and without the last flag it only warns of one. */
export const CLIENT_CONFIG = {
  requestHandler: { connectionTimeout: 2_000, requestTimeout: 5_000, throwOnRequestTimeout: true },
} as const;

export function isNamed(error: unknown, ...names: string[]): boolean {
  return error instanceof Error && names.includes(error.name);
}

/** Waits for a call, taking the named errors to mean that what it asked for is already so. */
export async function tolerating(call: Promise<unknown>, ...names: string[]): Promise<void> {
  try {
    await call;
  } catch (error) {
    if (!isNamed(error, ...names)) throw error;
  }
}
