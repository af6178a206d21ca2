export interface Header {
  /** Lower case. */
  name: string;
  /** Unfolded and trimmed, with raw 8-bit bytes decoded and encoded words left as they are. */
  value: string;
}

export function headerValue(headers: Header[], name: string): string | undefined {
  return headers.find((header) => header.name === name)?.value;
}

/** Topmost first. */
export function headerValues(headers: Header[], name: string): string[] {
  return headers.filter((header) => header.name === name).map((header) => header.value);
}
