const DEFAULT_ACCENT = '#2b4fd8';
const SURFACES = { light: '#ffffff', dark: '#171719' };

/** Above the 4.5 that text needs, so that it also holds on the tinted backgrounds. */
const MIN_CONTRAST = 5.6;

/** Darkens the colour for light pages and lightens it for dark ones, until it reads as text. */
export function readableAccents(accent = DEFAULT_ACCENT): { light: string; dark: string } {
  return {
    light: mixUntilReadable(accent, 0, SURFACES.light),
    dark: mixUntilReadable(accent, 255, SURFACES.dark),
  };
}

function mixUntilReadable(colour: string, towards: number, background: string): string {
  const behind = luminance(channelsOf(background)) + 0.05;
  for (let share = 0; ; share += 0.02) {
    const mixed = channelsOf(colour).map((value) => Math.round(value + (towards - value) * share));
    const ratio = (luminance(mixed) + 0.05) / behind;
    if (Math.max(ratio, 1 / ratio) >= MIN_CONTRAST) {
      return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
    }
  }
}

function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
}

/** Relative luminance, as WCAG 2 defines it. */
function luminance(channels: number[]): number {
  const [red = 0, green = 0, blue = 0] = channels.map((value) => {
    const share = value / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  });
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
