/* The benchmark's floor: libpcap reads every frame, and nothing looks inside. */
#include <pcap/pcap.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    char problem[PCAP_ERRBUF_SIZE] = "usage: read_loop CAPTURE";
    pcap_t *pcap = argc == 2 ? pcap_open_offline(argv[1], problem) : NULL;
    if (!pcap) {
        (void)fprintf(stderr, "%s\n", problem);
        return 2;
    }
    struct pcap_pkthdr *header = NULL;
    const u_char *bytes = NULL;
    unsigned long long frames = 0;
    while (pcap_next_ex(pcap, &header, &bytes) == 1)
        frames++;
    printf("%llu frames\n", frames);
    pcap_close(pcap);
    return 0;
}
