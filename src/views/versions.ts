/** No top-level domain is a number or a picture's extension, so none of these can be where mail goes. */
const VERSION =
  /^v?\d{1,8}(?:\.(?:\d{1,8}|x)){0,2}(?:-(?:alpha|beta|canary|dev|next|pre|rc)\d{0,8}(?:\.\d{1,14}){0,3})?(?:\.tgz)?$/i;
const RELEASE_TAG = /^(?:latest|next|stable|main|master)$/;
const PIXEL_RATIO = /^\d(?:\.\d)?x\.(?:png|jpe?g|gif|webp|svg)$/i;

/** Whether what follows an at sign is a version and no domain, as in `lodash@4.17.21`, `npm@latest` or `logo@2x.png`. */
export function isVersion(afterAt: string): boolean {
  return [VERSION, RELEASE_TAG, PIXEL_RATIO].some((pattern) => pattern.test(afterAt));
}
