"""satplan as an engine for the unified-planning framework."""

from unified_planning.environment import Environment, get_environment

from up_satplan.engines import SatplanEngine, SatplanOptimalEngine

__all__ = ["SatplanEngine", "SatplanOptimalEngine", "register"]


def register(environment: Environment | None = None) -> None:
    """Adds `satplan` and `satplan-opt` to the environment, by default the global one."""
    factory = get_environment(environment).factory
    for engine in (SatplanEngine, SatplanOptimalEngine):
        if engine.NAME not in factory.engines:
            factory.add_engine(engine.NAME, __name__, engine.__name__)
