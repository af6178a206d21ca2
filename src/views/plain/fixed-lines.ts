import { anyOf } from '../../mail/strings.js';

export type Look = 'prose' | 'fixed' | 'added' | 'removed' | 'hunk';

/** Only a line's start is judged. */
const JUDGED = 300;
const FENCE = /^\s*(?:```|~~~)/;
const DIFF_HEAD = /^(?:diff (?:--git|-\w+) |Index: \S|@@ -\d+(?:,\d+)? \+\d+|--- \S.*\n\+\+\+ \S)/;
const IN_DIFF =
  /^(?:[-+ \\]|@@ |diff |index |(?:new|deleted|old) (?:file )?mode |similarity |(?:rename|copy) (?:from|to) |Binary |={20}|$)/;

/** One such line is enough. */
const PRINTED = new RegExp(
  anyOf([
    // Backtraces of Java, JavaScript, .NET, Python, Ruby, gdb, PHP, Go, Rust and Linux.
    String.raw`^\s*at (?:async |new )?[\w$.<>/\x60[\]]+ ?\(.*\)(?: in .*)?$|^\s+at \S+:\d+|^\s*\.\.\. \d+ more$|^Caused by: \S`,
    String.raw`^Traceback \(most recent|^\s*File ".*", line \d+|^\s*(?:from )?\S+\.rb:\d+:in |^\s*#\d+ +(?:0x[\da-f]+|\S+\(\d+\):|\S+ \(|\{main\})`,
    String.raw`^panic: |^goroutine \d+ \[|^\s+\S+\.\w{1,4}:\d+|^thread '.*' panicked|^Exception in thread |^\s*\S+\+0x[\da-f]+/0x`,
    String.raw`^(?:[\w$]+\.)*\w+(?:Error|Exception)(?::|$)`,
    // Logs: a time to the second, a level, a web server's line, a compiler's.
    String.raw`^\[?\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d|^[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d \S|^\[ *\d+\.\d{6}\] |^\[?\d\d:\d\d:\d\d[.,\] ]`,
    String.raw`^\[(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL)\]|^(?:TRACE|DEBUG|INFO|WARN|ERROR|FATAL) |^npm (?:ERR!|error|warn) `,
    String.raw`^\S+ \S+ \S+ \[\d\d/\w{3}/\d{4}:|^\S+:\d+(?::\d+)?: (?:error|warning|note)\b`,
    // A prompt, and git's summary of a patch.
    String.raw`^(?:[\w.-]+@[\w.-]+:\S*)?\$ [a-z./]|^ \S+(?: => \S+)? +\| +(?:\d+(?: [-+]*)?$|Bin )|^ \d+ files? changed`,
  ]),
);
/** Two such lines in a row are a table, or code. */
const LAID_OUT = /^(?: {4}|\t)\s*[^\s*•-]|\S\t|^\s*[+|][-=+| ]{6}|^\s*\|.*\|$|\S {3,}\S.* {2,}\S/;

export function looksOf(lines: string[]): Look[] {
  const starts = lines.map((line) => line.slice(0, JUDGED));
  const looks: Look[] = [];
  const isInDiff = diffLinesOf(lines);
  let isFenced = false;
  for (const [index, line] of starts.entries()) {
    if (isInDiff[index] && !isFenced) looks.push(lookInDiff(line));
    else if (FENCE.test(line)) {
      isFenced = !isFenced;
      looks.push('fixed');
    } else {
      const continues = looks.at(-1) === 'fixed' && /^\s+\S/.test(line);
      const isLaidOut =
        LAID_OUT.test(line) &&
        [starts[index - 1], starts[index + 1]].some((other) => LAID_OUT.test(other ?? ''));
      looks.push(isFenced || continues || isLaidOut || PRINTED.test(line) ? 'fixed' : 'prose');
    }
  }
  // A line between two printed ones was printed too.
  return looks.map((look, index) =>
    look === 'prose' && starts[index] !== '' && looks[index - 1] === 'fixed' && looks[index + 1] === 'fixed'
      ? 'fixed'
      : look,
  );
}

export function diffLinesOf(lines: string[]): boolean[] {
  let isWithin = false;
  return lines.map((line, index) => {
    const [start, next] = [
      line.slice(0, JUDGED).replace(/\r$/, ''),
      lines[index + 1]?.slice(0, JUDGED) ?? '',
    ];
    isWithin &&= IN_DIFF.test(start) && start !== '-- ';
    return (isWithin ||= DIFF_HEAD.test(`${start}\n${next}`));
  });
}

function lookInDiff(line: string): Look {
  if (line.startsWith('@@')) return 'hunk';
  if (/^(?:\+\+\+|---) /.test(line)) return 'fixed';
  return line.startsWith('+') ? 'added' : line.startsWith('-') ? 'removed' : 'fixed';
}
