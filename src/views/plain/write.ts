import { escapeHtml } from '../../templates/escaping.js';
import { type Classes, designate, parseDesignator } from '../../tracker/classes.js';
import { isVersion } from '../versions.js';
import { looksOf } from './fixed-lines.js';

export interface Places {
  classes: Classes;
  /** Stands before each address on our pages. */
  root: string;
  /** What the marks of pictures may name. */
  files: { name: string; address: string }[];
}

/** Japanese and Chinese put no space after an address. */
const WORDS_RESUME = String.raw`[\u3000-\u303f\uff00-\uff65]|(?<=[a-z\d])[\u3040-\u30ff\u4e00-\u9fff\uac00-\ud7af]`;
const LINKABLE = new RegExp(
  [
    String.raw`(?<![\w/@.-])(?<web>(?:https?://|www\.)(?:(?!${WORDS_RESUME})[^\s<>"\u202a-\u202e\u2066-\u2069]){1,2000})`,
    String.raw`(?<![\w.+%/:-])(?<mail>[\w.+-]{1,64}@[a-z\d-]{1,63}(?:\.[a-z\d-]{1,63}){1,8})`,
    String.raw`(?<=\[image: )(?!https?:)(?<file>[^[\]\n]{1,500})(?=\])`,
    String.raw`(?<![\w/@.+-])(?<item>[a-z_]{1,32}\d{1,9})(?![\w@/-]|\.\w)`,
  ].join('|'),
  'gi',
);

export function writePlain(text: string, places: Places): string {
  const lines = text.split('\n');
  const looks = looksOf(lines);
  const blocks: { isFixed: boolean; lines: string[] }[] = [];
  for (const [index, line] of lines.entries()) {
    const look = looks[index] ?? 'prose';
    const isFixed = look !== 'prose';
    if (blocks.at(-1)?.isFixed !== isFixed) blocks.push({ isFixed, lines: [] });
    const html =
      look === 'prose' || look === 'fixed'
        ? withLinks(line, places)
        : `<span class="${look}">${escapeHtml(line)}</span>`;
    blocks.at(-1)?.lines.push(html);
  }
  // A browser drops the line break that follows the start tag, so that an empty first line is kept. A block
  // may scroll, so the keyboard must reach it.
  return blocks
    .map(({ isFixed, lines: own }) =>
      isFixed ? `<pre tabindex="0">\n${own.join('\n')}\n</pre>` : `${own.join('\n')}\n`,
    )
    .join('')
    .trimEnd();
}

function withLinks(line: string, places: Places): string {
  let [html, read] = ['', 0];
  // `matchAll` would copy the pattern for each line.
  for (let found; (found = LINKABLE.exec(line));) {
    const { index, groups = {} } = found;
    const link = linkOf(groups, places);
    if (!link) continue;
    const rel = link.address.startsWith('/') ? '' : ' rel="noopener noreferrer nofollow"';
    html += `${escapeHtml(line.slice(read, index))}<a href="${escapeHtml(link.address)}"${rel}>${escapeHtml(link.words)}</a>`;
    read = index + link.words.length;
  }
  return html + escapeHtml(line.slice(read));
}

function linkOf(
  { web, mail, file, item }: Record<string, string | undefined>,
  { classes, root, files }: Places,
): { words: string; address: string } | null {
  if (mail)
    return isVersion(mail.slice(mail.indexOf('@') + 1)) ? null : { words: mail, address: `mailto:${mail}` };
  if (item) {
    const designator = parseDesignator(classes, item);
    return designator && { words: item, address: `${root}/${designate(designator)}` };
  }
  if (file) {
    const named = files.find(({ name }) => file === name || file.startsWith(`${name} (`));
    return named ? { words: named.name, address: named.address } : null;
  }
  const words = withoutClosingMarks(web ?? '');
  const address = /^www/i.test(words) ? `https://${words}` : words;
  // With a user name in it, an address would start like one site and lead to another.
  return URL.canParse(address) && new URL(address).username === '' ? { words, address } : null;
}

/** A sentence's full stop, or the bracket around an address, is no part of it. */
function withoutClosingMarks(address: string): string {
  let end = address.length;
  const isUnpaired = (open: string, close: string): boolean =>
    address[end - 1] === close && !address.includes(open);
  while (/[.,;:!?'*]/.test(address[end - 1] ?? '') || isUnpaired('(', ')') || isUnpaired('[', ']')) end--;
  return address.slice(0, end);
}
