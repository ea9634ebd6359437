import { useIsMutating, useMutation } from '@tanstack/react-query';
import { useRef } from 'react';
import { explainError } from '../../shared/error-text.js';
import { api } from '../api.js';
import { notifyFailure } from './notify.js';

export const ACCEPTED_IMAGES = 'image/png,image/jpeg,image/gif,image/webp';

const MAX_BYTES = 5 * 1024 * 1024;
const SHRUNK_WIDTH = 2000;

/** A phone's photograph is often more than the server takes. What the browser cannot draw is left for it to refuse. */
async function shrunk(file: File): Promise<Blob> {
  if (file.size <= MAX_BYTES) return file;
  try {
    const picture = await createImageBitmap(file);
    const scale = Math.min(1, SHRUNK_WIDTH / picture.width);
    const canvas = new OffscreenCanvas(Math.round(picture.width * scale), Math.round(picture.height * scale));
    canvas.getContext('2d')?.drawImage(picture, 0, 0, canvas.width, canvas.height);
    return await canvas.convertToBlob({ type: file.type === 'image/jpeg' ? file.type : 'image/webp', quality: 0.85 });
  } catch {
    return file;
  }
}

const UPLOAD = ['upload'];

/** A form that is saved meanwhile would lack the pictures. */
export const useIsUploading = () => useIsMutating({ mutationKey: UPLOAD }) > 0;

/** Uploads files in their order. One that is refused is named, and the rest go on. */
export function useUploads(onUploaded: (paths: string[]) => void) {
  // The form may change while the files are on their way.
  const latest = useRef(onUploaded);
  latest.current = onUploaded;

  async function start(files: File[]): Promise<void> {
    const paths: string[] = [];
    for (const file of files) {
      try {
        paths.push((await api.call('POST /images', { file: await shrunk(file) })).path);
      } catch (error) {
        const { headline, cause } = explainError(error);
        notifyFailure(`“${file.name}” ${cause ?? headline}`);
      }
    }
    if (paths.length > 0) latest.current(paths);
  }

  return { start: useMutation({ mutationKey: UPLOAD, mutationFn: start }).mutate, busy: useIsUploading() };
}
