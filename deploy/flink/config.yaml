# The settings of deploy/cluster. `deploy/cluster start -DKEY=VALUE` overrides any of them.
rest.address: 127.0.0.1
rest.bind-address: 127.0.0.1
jobmanager.rpc.address: 127.0.0.1
jobmanager.rpc.port: 6123
jobmanager.bind-host: 127.0.0.1
taskmanager.host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
# Otherwise any page in a browser on this machine could upload a jar.
web.submit.enable: false
# With Flink's defaults a dead TaskManager goes unnoticed for 20 s or more.
heartbeat.interval: 1 s
heartbeat.timeout: 5 s
# Flink's own start script works these out from a total. Without it, each must be given.
taskmanager.cpu.cores: 1
taskmanager.memory.framework.heap.size: 128 mb
taskmanager.memory.framework.off-heap.size: 128 mb
taskmanager.memory.task.heap.size: 896 mb
taskmanager.memory.task.off-heap.size: 0 mb
taskmanager.memory.network.min: 64 mb
taskmanager.memory.network.max: 64 mb
taskmanager.memory.managed.size: 256 mb
taskmanager.memory.jvm-metaspace.size: 256 mb
taskmanager.memory.jvm-overhead.min: 192 mb
taskmanager.memory.jvm-overhead.max: 192 mb
