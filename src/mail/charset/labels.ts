/** Labels that mailers write and the WHATWG Encoding Standard lacks, bans, or maps to a smaller set. */
const ALIASES: [RegExp, string | undefined][] = [
  [
    /^(?:(?:us-?)?ascii|ansi_x3\.4-19\d\d|646|unknown(?:-8bit)?|x-unknown|x-user-defined|default.*)$/,
    undefined,
  ],
  [/^(?:(?:unicode-\d-\d-)?utf-?7|cp65000)$/, 'utf-7'],
  [/^(?:utf[-_]?8.*|cp65001)$/, 'utf-8'],
  [/^(?:utf-?16|unicode|ucs-?2)$/, 'utf-16'],
  [/^(?:(?:cs)?iso-?2022-?jp.*|cp5022[012]|jis)$/, 'iso-2022-jp'],
  [/^(?:gb[-_]?2312.*|(?:x-)?gbk|(?:cp|ms|windows-)936|euc-?cn|gb18030)$/, 'gb18030'],
  [/^(?:(?:cp|ms|windows-)932|shift-?jis)$/, 'shift_jis'],
  [/^(?:(?:cp|ms|(?:x-)?windows-)949|ks_?c_?-?5601.*|uhc)$/, 'euc-kr'],
  [/^(?:cp|ms|windows-)950$/, 'big5'],
  [/^hz(?:-gb-?2312)?$/, 'hz-gb-2312'],
  [/^iso-8859-8-[ie]$/, 'iso-8859-8'],
  [/^x-mac-cyrillic$/, 'maccyrillic'],
];

/** The name under which a label's charset is decoded; undefined if the label says nothing. */
export function canonicalCharset(label: string | undefined): string | undefined {
  if (label === undefined) return undefined;
  const name = /[\w.:-]{1,40}/.exec(label.toLowerCase().replace(/^3d/, ''))?.[0];
  if (name === undefined || name === 'utf-8') return name;
  const alias = ALIASES.find(([pattern]) => pattern.test(name));
  if (alias) return alias[1];
  // iconv-lite would also answer to names that are no charsets.
  if (/^[-_.:]*(?:base[-_]?64|hex|binary|internal|[sd]bcs)/.test(name)) return undefined;
  try {
    // Node only resolves the label. iconv-lite decodes, because Node 20 takes windows-1252 for Latin-1.
    return new TextDecoder(name.replace(/^win-?(?=\d)/, 'windows-')).encoding;
  } catch {
    return name;
  }
}
