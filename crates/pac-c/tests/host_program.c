/* The library must leave the rest of the program alone. */
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <pac_codes.h>
#include <stdio.h>
#include <string.h>

enum { N = 32, K = 16, FRAMES = 50 };

static void decode(const char *name, const float *llrs, uint8_t *bits) {
    char text[99];
    pac_status statuses[FRAMES];
    snprintf(text, sizeof text, "code = { n = 32, k = 16 }\n[[curve]]\ndecoder = '%s'", name);
    pac_decoder *decoder = pac_decoder_new(text, NULL);
    assert(pac_decode(decoder, llrs, FRAMES, bits, statuses) == PAC_OK);
    pac_decoder_free(decoder);
}

int main(void) {
    char version[30];
    snprintf(version, sizeof version, "%d.%d.%d", PAC_VERSION_MAJOR, PAC_VERSION_MINOR, PAC_VERSION_PATCH);
    assert(strcmp(version, pac_version()) == 0);
    assert(sizeof(pac_status) == 4 && sizeof(pac_error) == 4);

    /* Rust's own sqrt, if it replaced the system's, would not set errno. */
    volatile double negative = -1;
    errno = 0;
    assert(isnan(sqrt(negative)) && errno == EDOM);

    const char *names[] = {"sc", "list", "viterbi", "fano", "stack", "ml", "osd"};
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW;
    float llrs[N * FRAMES];
    for (int i = 0; i < N * FRAMES; i++) llrs[i] = i % 41 ? 1 + 3 * sinf((float)(i * i)) : 200;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        uint8_t expected[K * FRAMES], bits[K * FRAMES];
        decode(names[i], llrs, expected);
        feclearexcept(FE_ALL_EXCEPT);
        feenableexcept(traps);
        fesetround(FE_UPWARD);
        fenv_t before, after;
        fegetenv(&before);
        decode(names[i], llrs, bits);
        fegetenv(&after);
        fesetenv(FE_DFL_ENV);
        assert(memcmp(&before, &after, sizeof before) == 0 && memcmp(bits, expected, sizeof bits) == 0);
    }
    return 0;
}
