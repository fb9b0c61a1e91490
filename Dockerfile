FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/citewire \
    && /opt/citewire/bin/pip install --no-cache-dir --constraint /source/constraints.txt \
        '/source[postgres]'

FROM python:3.11-slim
COPY --from=build /opt/citewire /opt/citewire
RUN useradd --uid 1000 --home-dir /data --create-home citewire
ENV PATH=/opt/citewire/bin:$PATH CITEWIRE_HOME=/data CITEWIRE_HOST=0.0.0.0
USER citewire
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["citewire", "run"]
