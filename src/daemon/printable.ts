/** Control characters, and those that reorder a line or break it. */
const unsafe = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Replaces the characters with which a sender could steer a terminal or forge a log line. */
export function printable(text: string): string {
  return text.replace(unsafe, (character) => (character === '\t' ? character : '\ufffd'));
}

/** JSON escapes the lowest control characters by itself, but not the others. */
export function printableJson(json: string): string {
  return json.replace(
    /[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
