const SHOWN: [property: string, label: string][] = [
  ['SUMMARY', ''],
  ['DTSTART', 'Start: '],
  ['DTEND', 'End: '],
  ['LOCATION', 'Location: '],
  ['DESCRIPTION', '\n'],
];

/** The first event of an iCalendar file (RFC 5545) as a few lines of text. */
export function describeEvent(calendar: string): string {
  const unfolded = calendar.replace(/\r?\n[ \t]/g, '');
  const [, event = ''] = unfolded.split(/^(?:BEGIN:VEVENT|BEGIN:VALARM|END:VEVENT)/m, 2);
  return SHOWN.flatMap(([property, label]) => {
    const line = new RegExp(`^${property}((?:;(?:[^":\n]|"[^"\n]{0,200}"){0,200})?):(.+)`, 'm').exec(event);
    if (!line) return [];
    const [, parameters = '', value = ''] = line;
    return label + (property.startsWith('DT') ? readableTime(value, parameters) : unescapeText(value));
  }).join('\n');
}

function readableTime(value: string, parameters: string): string {
  const zone = value.endsWith('Z') ? 'UTC' : (/TZID="?([^";]+)/.exec(parameters)?.[1] ?? '');
  const time = value.replace(/^(\d{4})(\d\d)(\d\d)/, '$1-$2-$3').replace(/T(\d\d)(\d\d)\d\dZ?/, ' $1:$2');
  return `${time} ${zone}`.trim();
}

function unescapeText(value: string): string {
  return value.replace(/\\([\\;,nN])/g, (_, escaped: string) =>
    escaped.toLowerCase() === 'n' ? '\n' : escaped,
  );
}
