import { ActionIcon, Box, Button, FileButton, Group, Image, Input, Stack, TextInput } from '@mantine/core';
import { IconPhotoUp, IconStar, IconX } from '@tabler/icons-react';
import { useRef, useState } from 'react';
import { ownImage, scaled } from '../../shared/images.js';
import { t } from '../../shared/language.js';
import { api } from '../api.js';
import { ActionButton } from './buttons.js';
import { RemoveButton } from './fields.js';
import { ACCEPTED_IMAGES, useUploads } from './uploads.js';
import { Note } from './values.js';

/** A blank tile stands for no image, or for one that is kept on another host, from which pages load nothing. */
export function Picture({ path, size = 64 }: { path: string | undefined; size?: number }) {
  const own = ownImage(path);
  if (!own) return <Box w={size} h={size} flex="none" bdrs="sm" bg="var(--mantine-color-gray-light)" />;
  return <Image src={scaled(own, size > 64 ? 400 : 160)} alt="" w={size} h={size} flex="none" radius="sm" />;
}

export function UploadButton(props: { label?: string; multiple?: boolean; onUploaded(paths: string[]): void }) {
  const forgetFiles = useRef<() => void>(null);
  const uploads = useUploads(props.onUploaded);

  function upload(chosen: File | File[] | null) {
    uploads.start([chosen ?? []].flat());
    forgetFiles.current?.();
  }

  return (
    <FileButton resetRef={forgetFiles} accept={ACCEPTED_IMAGES} multiple={props.multiple} onChange={upload}>
      {(button) => (
        <Button {...button} variant="default" loading={uploads.busy} leftSection={<IconPhotoUp size={16} />}>
          {props.label ?? t('Upload an image', '上传图片')}
        </Button>
      )}
    </FileButton>
  );
}

export function ImagesField({ value = [], onChange }: { value?: string[]; onChange(paths: string[]): void }) {
  const [link, setLink] = useState('');
  const without = (path: string) => value.filter((other) => other !== path);
  const add = (paths: string[]) => onChange([...new Set([...value, ...paths])]);
  const dropped = useUploads(add);
  const copy = (url: string) => api.call('POST /images/copy', { body: { url: url.trim() } });

  return (
    <Stack
      gap="sm"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        dropped.start([...event.dataTransfer.files]);
      }}
    >
      <Group gap="xs" align="flex-start">
        {value.map((path, index) => (
          <Stack key={path} gap={4} pos="relative" w={96}>
            <Picture path={path} size={96} />
            <Group pos="absolute" top={4} right={4} gap={4}>
              {index > 0 && (
                <ActionIcon
                  variant="default"
                  aria-label={t('Make it the cover', '设为封面')}
                  title={t('Make it the cover', '设为封面')}
                  onClick={() => onChange([path, ...without(path)])}
                >
                  <IconStar size={14} />
                </ActionIcon>
              )}
              <ActionIcon
                variant="default"
                aria-label={t(`Remove image ${index + 1}`, `移除第 ${index + 1} 张图片`)}
                onClick={() => onChange(without(path))}
              >
                <IconX size={14} />
              </ActionIcon>
            </Group>
            {!ownImage(path) && (
              <ActionButton
                label={t('Copy it here', '复制到本站')}
                button={{ px: 4 }}
                act={() => copy(path)}
                onDone={(copied) => onChange(value.map((other) => (other === path ? copied.path : other)))}
              />
            )}
          </Stack>
        ))}
      </Group>
      <Group gap="xs">
        <UploadButton multiple label={t('Upload images', '上传图片')} onUploaded={add} />
        <TextInput
          flex="1 1 10rem"
          aria-label={t("A picture's link", '图片链接')}
          placeholder={t("Or paste a picture's link", '或粘贴图片链接')}
          value={link}
          onChange={(event) => setLink(event.target.value)}
          onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        />
        {link && (
          <ActionButton
            label={t('Copy it here', '复制到本站')}
            button={{ size: 'sm' }}
            doneMessage={false}
            act={() => copy(link)}
            onDone={({ path }) => {
              add([path]);
              setLink('');
            }}
          />
        )}
      </Group>
      <Note>
        {t(
          'Choose or drop several at once. The first is the cover, and looks best at 16:9.',
          '可一次选择或拖入多张。第一张为封面，建议比例 16:9。',
        )}
      </Note>
    </Stack>
  );
}

export function ImageField(props: {
  label: string;
  description?: string;
  value?: string;
  onChange(path: string): void;
}) {
  const { label, description, value, onChange } = props;
  return (
    <Input.Wrapper label={label} description={description} labelElement="div" role="group" aria-label={label}>
      <Group gap="xs" mt={6}>
        {value && <Picture path={value} size={48} />}
        <UploadButton onUploaded={([path = '']) => onChange(path)} />
        {value && <RemoveButton label={t(`Remove: ${label}`, `移除${label}`)} onClick={() => onChange('')} />}
      </Group>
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
      <UploadButton onUploaded={([path = '']) => onChange(path)} />
    </Group>
  );
}

export function WithIcon({ icon, children }: { icon: string; children: string }) {
  return (
    <Group gap={6} wrap="nowrap">
      {icon.includes('/') ? <Picture path={icon} size={20} /> : icon && <span>{icon}</span>}
      {children}
    </Group>
  );
}
