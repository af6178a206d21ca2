/** Git's heading, which is all that a rename has; or the two lines that name a file, and a hunk below them. */
const DIFF_START = /^(?:diff --git \S|--- \S.*\r?\n\+\+\+ \S.*\r?\n@@ -\d)/m;
const TAG = /\[([^\]]*\b(?:PATCH|RFC)[^\]]*)\]/i;

export function diffStart(text: string): number {
  return text.search(DIFF_START);
}

/** What `[PATCH v2 3/5]` says. A patch without a number stands alone. */
export function numberingOf(subject: string): { version: number; number: number; total: number } {
  const tag = TAG.exec(subject)?.[1] ?? '';
  const [, number = 1, total = 1] = /(\d{1,4})\/(\d{1,4})/.exec(tag) ?? [];
  return {
    version: Number(/v(\d{1,4})\b/i.exec(tag)?.[1] ?? 1),
    number: Number(number),
    total: Number(total),
  };
}

/** As `git format-patch --attach` sends a diff, and as people attach a whole patch. */
export function isPatchFile({ name, type }: { name: string; type: string }): boolean {
  return /^text\/x-(?:patch|diff)$/.test(type) || /\.(?:patch|diff)$/i.test(name);
}

/** Takes off the carriage returns that transport has put on every line. */
export function withLineFeeds(diff: string): string {
  return /^(?:diff --git|@@ ).*\r$/m.test(diff) && !/[^\r]\n/.test(diff)
    ? diff.replaceAll('\r\n', '\n')
    : diff;
}
