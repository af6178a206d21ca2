export interface MapiValue {
  bytes: Buffer;
  unicode: boolean;
}

const TYPE = { object: 0x0d, string: 0x1e, unicode: 0x1f, guid: 0x48, binary: 0x102 };
const VARIABLE_TYPES = [TYPE.object, TYPE.string, TYPE.unicode, TYPE.binary];
const EIGHT_BYTE_TYPES = [0x05, 0x06, 0x07, 0x14, 0x40];
const MULTIPLE = 0x1000;
const FIRST_NAMED_ID = 0x8000;
const GUID_BYTES = 16;

/** Reads a property list ([MS-OXTNEF] §2.1.3.4) up to any damage. Of several values it gives the last. */
export function readMapiProperties(list: Buffer = Buffer.alloc(0)): Map<number, MapiValue> {
  const properties = new Map<number, MapiValue>();
  let at = 0;
  const number = (): number => ((at += 4) <= list.length ? list.readUInt32LE(at - 4) : 0);
  const padded = (length: number): Buffer => {
    const bytes = list.subarray(at, at + length);
    at += Math.ceil(length / 4) * 4;
    return bytes;
  };

  for (let left = number(); left > 0 && at < list.length; left--) {
    const tag = number();
    const [id, type] = [tag >>> 16, tag & 0xffff & ~MULTIPLE];
    if (id >= FIRST_NAMED_ID) {
      at += GUID_BYTES;
      padded(number() === 0 ? 4 : number());
    }
    const variable = VARIABLE_TYPES.includes(type);
    const fixedLength = type === TYPE.guid ? GUID_BYTES : EIGHT_BYTE_TYPES.includes(type) ? 8 : 4;
    for (let values = variable || tag & MULTIPLE ? number() : 1; values > 0 && at < list.length; values--) {
      const bytes = padded(variable ? number() : fixedLength);
      // An object starts with the id of its interface.
      properties.set(id, {
        bytes: bytes.subarray(type === TYPE.object ? GUID_BYTES : 0),
        unicode: type === TYPE.unicode,
      });
    }
  }
  return properties;
}
