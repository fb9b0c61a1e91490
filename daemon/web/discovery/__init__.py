"""Reading lists, related work and people to meet."""

from fastapi import APIRouter

from citewire.daemon.web.discovery import papers, people

router = APIRouter()
router.include_router(papers.router)
router.include_router(people.router)
