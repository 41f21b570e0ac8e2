/** Something that stops the command, told in one line. */
export class ImportFailure extends Error {
  constructor(
    readonly code: string,
    message: string,
    /** Whether asking again may help. */
    readonly passing = false,
  ) {
    super(message);
  }
}
