/** A mail or file is past a limit on time, memory or size, or it broke the code that reads it. */
export class TooHeavy extends Error {
  /** Such as "it has more than 32 MiB". */
  constructor(
    readonly why: string,
    options?: ErrorOptions,
  ) {
    super(`This mail is too large or too intricate to be shown: ${why}.`, options);
  }
}
