/* sonivox BANK_BYTES SECONDS: plays a DLS bank and then an SMF from standard input on Android's synthesizer, as it is
   set by default, and writes 16-bit stereo at 22,050 Hz. The exit status is 1 if the synthesizer refuses them. */
#include <sonivox/eas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 64 << 20, BYTES_AFTER_BANK = 16 };

typedef struct {
  const char *bytes;
  int size;
} Resource;

static int readAt(void *handle, void *target, int offset, int count) {
  const Resource *resource = handle;
  if (offset >= resource->size) return 0;
  if (count > resource->size - offset) count = resource->size - offset;
  memcpy(target, resource->bytes + offset, count);
  return count;
}

static int sizeOf(void *handle) { return ((Resource *)handle)->size; }

static void check(const char *step, EAS_RESULT result) {
  if (result == EAS_SUCCESS) return;
  fprintf(stderr, "%s: error %ld\n", step, (long)result);
  exit(1);
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  const int bankBytes = atoi(arguments[1]);
  char *bankData = calloc(bankBytes + BYTES_AFTER_BANK, 1), *songData = malloc(MOST_BYTES);
  if (fread(bankData, 1, bankBytes, stdin) != (size_t)bankBytes) return 2;
  Resource bank = {bankData, bankBytes + BYTES_AFTER_BANK}, song = {songData, fread(songData, 1, MOST_BYTES, stdin)};
  EAS_FILE bankFile = {&bank, readAt, sizeOf}, songFile = {&song, readAt, sizeOf};

  EAS_DATA_HANDLE synthesizer;
  EAS_HANDLE stream;
  check("start", EAS_Init(&synthesizer));
  if (bankBytes > 0) check("bank", EAS_LoadDLSCollection(synthesizer, NULL, &bankFile));
  check("song", EAS_OpenFile(synthesizer, &songFile, &stream));
  check("prepare", EAS_Prepare(synthesizer, stream));

  const S_EAS_LIB_CONFIG *config = EAS_Config();
  EAS_PCM *block = malloc(config->mixBufferSize * config->numChannels * sizeof(EAS_PCM));
  EAS_STATE state = EAS_STATE_PLAY;
  for (double left = atof(arguments[2]) * config->sampleRate; left > 0 && state != EAS_STATE_STOPPED;) {
    EAS_I32 frames;
    check("render", EAS_Render(synthesizer, block, config->mixBufferSize, &frames));
    fwrite(block, config->numChannels * sizeof(EAS_PCM), frames, stdout);
    left -= config->mixBufferSize;
    check("state", EAS_State(synthesizer, stream, &state));
    check("play", state == EAS_STATE_ERROR ? EAS_FAILURE : EAS_SUCCESS);
  }
  return 0;
}
