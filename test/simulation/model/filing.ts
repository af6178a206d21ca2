/** Where the markers of an accepted mail, form or command belong, as docs/mail-syntax.md and docs/customers.md say. */
import type { Item, Ledger, Place } from './ledger.js';

export interface FileMarkers {
  name: string;
  content: string[];
}

export interface Filing {
  entry: string;
  author: string;
  isNote: boolean;
  isEncrypted: boolean;
}

/** Each method puts markers into one part of the item. */
export function filingOn(ledger: Ledger, item: Item, filing: Filing) {
  function put(markers: string[], part: string, as: Place['as'], more: Partial<Place> = {}) {
    for (const marker of markers)
      ledger.stored.places.push({ marker, item: item.key, part, as, ...filing, ...more });
  }
  return {
    text: (markers: string[]) => put(markers, 'messages', 'text', { isSure: true }),
    subject: (markers: string[]) => put(markers, 'messages', 'subject'),
    quotation: (markers: string[], part: 'messages' | 'history') => put(markers, part, 'quotation'),
    forward: (markers: string[], part = 'messages') => put(markers, part, 'forward'),

    /** A note's commands act in the open. So do those of an encrypted mail, which its writer chose to give. */
    value: (markers: string[], property: string, isEncrypted = false) =>
      put(markers, property, 'value', { isNote: false, isEncrypted, isSure: true }),

    file({ name, content }: FileMarkers, isOwn: boolean) {
      const inName = name.match(/zq\w+/) ?? [];
      const file = inName.length > 0 ? name : `${name} of ${filing.entry}`;
      put([...inName], 'files', isOwn ? 'file name' : 'forward', { file, isSure: isOwn });
      put(content, 'files', isOwn ? 'file' : 'forward', { file, isSure: isOwn });
    },
  };
}
