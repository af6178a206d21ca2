import { PICTURE_MARK } from '../../mail/body/pictures.js';

const LINKED_PICTURE = new RegExp(`${PICTURE_MARK.source}(?: (<https?:[^\\s<>]{1,2300}>))?`, 'g');

/** Mail programs differ in how they quote a remote picture, but each gives its address, and the link around it. */
export function pictureLinksIn(text: string): string[] {
  return [...text.matchAll(LINKED_PICTURE)].flatMap(([, inside = '', link]) => [
    ...(/^https?:\S+/.exec(inside) ?? []),
    ...(link ? [link] : []),
  ]);
}
