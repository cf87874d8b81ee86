#include "ours.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

fdde_model *model_from_settings(void)
{
    fdde_model *model = NULL;
    check(fdde_model_parse(text_setting("model"), &model));
    return model;
}

static void job_version(void)
{
    printf("version=%s\tcpu=%s\tcompiler=%s\t", fdde_version(), fdde_cpu_name(fdde_cpu_level()),
           COMPILER);
}

/* Not getrusage(), whose peak starts from that of the parent process. */
static void answer_peak_memory(void)
{
    static const char label[] = "VmHWM:";
    char line[256];
    FILE *status = fopen("/proc/self/status", "r");
    if (!status)
        return;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, label, strlen(label)) == 0)
            answer("peak_bytes", 1024 * strtod(line + strlen(label), NULL));
    fclose(status);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {
        {"version", job_version}, {"ensemble", job_ensemble},
        {"single", job_single},   {"paths", job_paths},
        {"bands", job_bands},     {"rules", job_rules},
        {"joint", job_joint},     {"interactive", job_interactive},
        {"pow", job_pow},
    };
    (void)argc;
    take_settings(argv);
    for (size_t i = 0; i < sizeof jobs / sizeof jobs[0]; i++) {
        if (setting_is("job", jobs[i].name)) {
            jobs[i].run();
            answer_peak_memory();
            return EXIT_SUCCESS;
        }
    }
    fail("there is no job '%s'", text_setting("job"));
}
