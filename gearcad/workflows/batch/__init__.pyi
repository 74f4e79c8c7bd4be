from .cluster import cluster_pool as cluster_pool
