/** `SUPER_ADMIN` becomes "Super Admin". */
export const titleCase = (value: string) =>
  value
    .toLowerCase()
    .replaceAll('_', ' ')
    .replace(/\b\w/g, (letter) => letter.toUpperCase());

export const capitalize = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** `EDIT_FILES` becomes "Edit files". */
export const sentenceCase = (value: string) => capitalize(titleCase(value).toLowerCase());

export const formatNumber = (number: number) => number.toLocaleString();

export const countOf = (count: number, one: string, many = `${one}s`) =>
  `${formatNumber(count)} ${count === 1 ? one : many}`;

export const formatTime = (instant: string) =>
  new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const formatDate = (instant: string) =>
  new Date(instant).toLocaleDateString(undefined, { dateStyle: 'medium' });

const relative = new Intl.RelativeTimeFormat('en');

/** "3 hours ago" or "in 12 days" within a month, and otherwise the date. */
export function formatDistance(instant: string) {
  const minutes = Math.round((Date.parse(instant) - Date.now()) / 60_000);
  const size = Math.abs(minutes);
  if (size < 1) return 'just now';
  if (size < 60) return relative.format(minutes, 'minute');
  if (size < 24 * 60) return relative.format(Math.round(minutes / 60), 'hour');
  if (size < 31 * 24 * 60) return relative.format(Math.round(minutes / (24 * 60)), 'day');
  return formatDate(instant);
}

/** What a `datetime-local` input holds for an instant, or for now. */
export function toLocalInput(instant?: string) {
  const time = instant ? new Date(instant) : new Date();
  if (Number.isNaN(time.getTime())) return '';
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function formatBytes(bytes: number) {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const size = (bytes / 1024 ** power).toLocaleString(undefined, { maximumFractionDigits: 1 });
  return `${size} ${units[power]}`;
}

export const formatJson = (value: unknown) => JSON.stringify(value, null, 2);

/** A custom role goes by its own name, as it was typed. */
export const roleName = (of: { role?: string | null; customRole?: string | null }) =>
  of.customRole ?? titleCase(of.role ?? '');

export const resourceName = (resource: { type: string; resourceId: string }) =>
  `${resource.type} ${resource.resourceId}`;
