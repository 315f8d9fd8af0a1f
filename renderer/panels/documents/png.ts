/** Chromium draws nothing on a canvas much larger than this. */
const [LONGEST_SIDE, MOST_PIXELS] = [16_000, 64_000_000];

export async function pngInBase64({
  svg,
  bounds,
}: {
  svg: string;
  bounds: { width: number; height: number };
}): Promise<string> {
  const { width, height } = bounds;
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = Math.min(2, LONGEST_SIDE / Math.max(width, height), Math.sqrt(MOST_PIXELS / (width * height)));
  const canvas = Object.assign(document.createElement('canvas'), { width: width * scale, height: height * scale });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png').replace(/^[^,]*,/, '');
}
