import { darken, lighten, luminance, type MantineColorsTuple, type MantineThemeOverride } from '@mantine/core';

// Thumbs need room, and iOS zooms in on a field whose text is any smaller.
const roomy = { defaultProps: { size: 'md' } };

/** The server writes the owner's colour into the page, so that the first paint has it. */
const brand = document.querySelector<HTMLMetaElement>('meta[name="theme-color"]')?.content ?? '#087f5b';

function nearestWhere(isReadable: (brightness: number) => boolean, shift: typeof darken): string {
  let amount = 0;
  while (amount < 1 && !isReadable(luminance(shift(brand, amount)))) amount += 0.05;
  return shift(brand, amount);
}

// The first two are the colour as text, on a light and on a dark page. The last is the colour as the owner chose it.
const shades = [
  nearestWhere((brightness) => brightness < 0.17, darken),
  nearestWhere((brightness) => brightness > 0.35, lighten),
  ...[0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1].map((amount) => lighten(brand, amount)),
  brand,
] as unknown as MantineColorsTuple;

export const shopTheme: MantineThemeOverride = {
  colors: { brand: shades },
  primaryColor: 'brand',
  autoContrast: luminance(brand) > 0.3,
  components: {
    Button: roomy,
    TextInput: roomy,
    Textarea: roomy,
    NativeSelect: roomy,
    PasswordInput: roomy,
    RadioGroup: roomy,
    CheckboxGroup: roomy,
    Paper: { defaultProps: { withBorder: true, radius: 'lg', p: { base: 'md', sm: 'lg' } } },
  },
};
