import { Button, FileButton, Group, Image, Input, Stack, Text, TextInput } from '@mantine/core';
import { useRef } from 'react';
import { t } from '../../shared/language.js';
import { Failure } from '../../shared/states.js';
import { useAction } from '../../shared/use-action.js';
import { api } from '../api.js';
import { RemoveButton } from './fields.js';

const isUpload = (path: string) => path.startsWith('/uploads/');

/** Pages load nothing from another host, so an image that is kept elsewhere is shown as its address. */
export function Picture({ path, size = 64 }: { path: string; size?: number }) {
  return isUpload(path) ? <Image src={path} alt="" w={size} h={size} radius="sm" /> : <Text size="sm">{path}</Text>;
}

function UploadButton({ onUploaded }: { onUploaded(path: string): void }) {
  const forgetFile = useRef<() => void>(null);
  const upload = useAction(
    (file: File) => api.call('POST /images', { file }).finally(() => forgetFile.current?.()),
    ({ path }) => onUploaded(path),
  );

  return (
    <Stack gap="xs" align="flex-start">
      <FileButton
        resetRef={forgetFile}
        accept="image/png,image/jpeg,image/gif,image/webp"
        onChange={(file) => file && upload.run(file)}
      >
        {(button) => (
          <Button {...button} variant="default" loading={upload.busy}>
            {t('Upload an image', '上传图片')}
          </Button>
        )}
      </FileButton>
      <Failure error={upload.error} />
    </Stack>
  );
}

export function ImagesField({ value = [], onChange }: { value?: string[]; onChange(paths: string[]): void }) {
  const without = (path: string) => value.filter((other) => other !== path);

  return (
    <Input.Wrapper
      label={t('Images', '图片')}
      labelElement="div"
      description={t(
        'Up to 5 MB each. The first is the cover. The shop shows only uploaded images, not links to other sites.',
        '每张不超过 5 MB，第一张为封面。商店只显示上传的图片，不显示其他网站的图片链接。',
      )}
    >
      <Stack gap="xs" mt="xs">
        {value.map((path, index) => (
          <Group key={path} gap="xs">
            <Picture path={path} />
            <RemoveButton
              label={t(`Remove image ${index + 1}`, `移除第 ${index + 1} 张图片`)}
              onClick={() => onChange(without(path))}
            />
            {index > 0 && (
              <Button size="xs" variant="subtle" onClick={() => onChange([path, ...without(path)])}>
                {t('Make it the cover', '设为封面')}
              </Button>
            )}
          </Group>
        ))}
        <UploadButton onUploaded={(path) => onChange([...without(path), path])} />
      </Stack>
    </Input.Wrapper>
  );
}

export function IconField({ value = '', onChange }: { value?: string; onChange(icon: string): void }) {
  return (
    <Group gap="xs" align="flex-end">
      <TextInput
        flex="1 1 10rem"
        label={t('Icon', '图标')}
        description={t('An emoji or an image.', '表情符号或图片。')}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
      <UploadButton onUploaded={onChange} />
    </Group>
  );
}

export function WithIcon({ icon, children }: { icon: string; children: string }) {
  return (
    <Group gap={6} wrap="nowrap">
      {icon && <Picture path={icon} size={20} />}
      {children}
    </Group>
  );
}
