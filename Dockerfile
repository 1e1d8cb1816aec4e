# Any image with Python 3.11 or newer, and its venv module.
ARG BASE=python:3.12-slim

FROM ${BASE} AS build
RUN python3 -m venv /opt/venv
ENV PATH=/opt/venv/bin:/usr/local/bin:/usr/bin:/bin
WORKDIR /source
COPY requirements-redis.txt ./
RUN pip install --no-cache-dir --no-compile -r requirements-redis.txt
COPY pyproject.toml README.md docker/slim.py ./
COPY dsvm_core dsvm_core
COPY components components
COPY assets assets
RUN pip install --no-cache-dir --no-compile --no-deps . && python3 -P slim.py

FROM ${BASE}
COPY --from=build /opt/venv /opt/venv
COPY docker/entrypoint /usr/local/bin/entrypoint
COPY gunicorn.conf.py /opt/gunicorn.conf.py
ENV PATH=/opt/venv/bin:/usr/local/bin:/usr/bin:/bin \
    PYTHONDONTWRITEBYTECODE=1 PYTHONUNBUFFERED=1 HOME=/tmp \
    DSVM_HOST=0.0.0.0 PORT=8050
RUN entrypoint --compile
USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=20s --timeout=5s --start-period=30s \
    CMD ["python3", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["entrypoint"]
CMD ["gunicorn", "--config", "/opt/gunicorn.conf.py", "dsvm_app.application:create_app()"]
