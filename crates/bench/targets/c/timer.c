/* Times JSON events: `timer FILE`. It answers requests as ../rust/main.rs does. */

#define _POSIX_C_SOURCE 200809L

#include "json.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static long long cpu_nanoseconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static bool time_round(const char *text, size_t length) {
    long long began = cpu_nanoseconds();
    unsigned long long count = 0, ends = 0;
    json_events *events = json_events_new(text, length, NULL);
    if (!events) return false;
    for (const json_event *event; (event = json_events_next(events)); count++)
        if (event->type == JSON_EVENT_TOKEN) ends += event->token.end;
    bool failed = json_events_failed(events);
    json_events_free(events);
    printf("%lld %llu %llu\n", cpu_nanoseconds() - began, count, ends);
    return fflush(stdout) == 0 && !failed;
}

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    long length = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    char *text = length >= 0 && fseek(file, 0, SEEK_SET) == 0 ? malloc((size_t)length + 1) : NULL;
    if (!text || fread(text, 1, (size_t)length, file) != (size_t)length) {
        fputs("usage: timer FILE, which must be readable\n", stderr);
        return 2;
    }
    for (int request; (request = getchar()) != EOF;)
        if (request == '\n' && !time_round(text, (size_t)length)) return 1;
    return 0;
}
