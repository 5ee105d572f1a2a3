global:
  scrape_interval: "10s"
scrape_configs:
  - job_name: nnnmesh
    static_configs:
      - targets:
          - dispatcher:7409
          - solver:7409
          - agent-0:7409
          - agent-1:7409
          - agent-2:7409
          - agent-3:7409
          - agent-4:7409
          - agent-5:7409
          - agent-6:7409
          - agent-7:7409
