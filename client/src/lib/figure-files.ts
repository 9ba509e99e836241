import type { Draw } from '#shared/record/blocks.ts';
import { DEFAULT_WIDTH, standalone } from '#shared/record/charts/svg.ts';
import { download } from './download.ts';

/** About 400 dots an inch, across a page. */
const PNG_SCALE = 4;

async function pngOf(svg: string): Promise<Blob> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** At a width for print, and black on white, whatever the screen. */
export async function saveFigure(draw: Draw, format: 'svg' | 'png'): Promise<void> {
  const svg = standalone(draw(DEFAULT_WIDTH) ?? '');
  const name = /aria-label="([a-z -]+)/i.exec(svg)?.[1].trim().toLowerCase().replaceAll(' ', '-') ?? 'figure';
  if (format === 'svg') download(`${name}.svg`, svg, 'image/svg+xml');
  else download(`${name}.png`, await pngOf(svg), 'image/png');
}
