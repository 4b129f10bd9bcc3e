// C++ can include the header and link with the C object.

#include "check.h"
#include "json.h"

int main() {
    json_options options{};
    options.entry = JSON_ENTRY_ARRAY;
    json_events *events = json_events_new("[]", 2, &options);
    const json_event *event = json_events_next(events);
    CHECK(event->type == JSON_EVENT_ENTER && event->node == JSON_NODE_ARRAY);
    json_events_free(events);
}
